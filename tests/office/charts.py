"""LibreOffice's charts behind the few calls that excel_charts.py makes through COM."""

from xlwings import base_classes as base

from xlwings_addin.layout import plot

_SCALE_FIELDS = {"MinimumScale": "Min", "MaximumScale": "Max", "MajorUnit": "StepMain"}


def set_column_width(cells, width):
    """Excel hides a column of width 0."""
    cells.Columns.IsVisible = width > 0


class Charts(base.Charts):
    def __init__(self, sheet):
        self.names = sheet.book.document.NamedRanges
        self.shapes = [shape for shape in sheet.sheet.DrawPage if hasattr(shape, "CLSID")]

    def __iter__(self):
        return (Chart(shape, self.names) for shape in self.shapes)


class Chart(base.Chart):
    def __init__(self, shape, names):
        self.shape, self.names = shape, names

    name = property(lambda self: self.shape.Name)

    @property
    def api(self):
        self._follow_title_cells()
        return self.shape, self

    def Axes(self, kind):
        diagram = self.shape.Model.Diagram
        return Axis({1: diagram.XAxis, 2: diagram.YAxis}[kind])

    def _follow_title_cells(self):
        """Excel keeps a title linked to its cell; LibreOffice reads it once, on opening."""
        model, block = self.shape.Model, self.names.getByName(self.name).ReferredCells
        model.HasMainTitle = model.Diagram.HasXAxisTitle = model.Diagram.HasYAxisTitle = True
        titles = {
            plot.TITLE_ROW: model.Title,
            plot.X_ROW: model.Diagram.XAxisTitle,
            plot.Y_ROW: model.Diagram.YAxisTitle,
        }
        for row, title in titles.items():
            title.String = block.getCellByPosition(0, row).String


class Axis:
    """Refuses ends that cross, and a log axis that reaches zero."""

    def __init__(self, axis):
        vars(self)["axis"] = axis

    def __getattr__(self, name):
        return getattr(self.axis, _SCALE_FIELDS[name])

    def __setattr__(self, name, value):
        axis = self.axis
        crosses = (name == "MinimumScale" and value >= axis.Max) or (
            name == "MaximumScale" and value <= axis.Min
        )
        if crosses or (axis.Logarithmic and value <= 0):
            raise RuntimeError(f"Unable to set the {name} property of the Axis class")
        setattr(axis, _SCALE_FIELDS[name], value)
