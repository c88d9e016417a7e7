"""The means of laying out a workbook: cells, tables, pages and charts, whatever they show."""
