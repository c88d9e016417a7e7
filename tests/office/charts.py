"""LibreOffice's charts behind the few calls that excel_charts.py makes through COM."""

from functools import cached_property

from xlwings import base_classes as base

from xlwings_addin.layout import plot

_SCALE_FIELDS = {"MinimumScale": "Min", "MaximumScale": "Max", "MajorUnit": "StepMain"}


def set_column_width(cells, width):
    """Excel hides a column of width 0."""
    cells.Columns.IsVisible = width > 0


class Charts(base.Charts):
    def __init__(self, sheet):
        shapes = (shape for shape in sheet.sheet.DrawPage if hasattr(shape, "CLSID"))
        self.charts = [Chart(shape, sheet.book) for shape in shapes]

    def __iter__(self):
        return iter(self.charts)


class Chart(base.Chart):
    def __init__(self, shape, book):
        self.shape, self.book = shape, book

    name = cached_property(lambda self: self.shape.Name)

    @property
    def api(self):
        self.book.adjusted_charts.add(self)
        return self.shape, self

    @cached_property
    def _axes(self):
        diagram = self.shape.Model.Diagram
        return {1: Axis(diagram.XAxis), 2: Axis(diagram.YAxis)}

    def Axes(self, kind):
        return self._axes[kind]

    def follow_title_cells(self):
        """Excel keeps a title linked to its cell; LibreOffice reads it once, on opening."""
        model, block = self.shape.Model, self.book.named_ranges.getByName(self.name).ReferredCells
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
