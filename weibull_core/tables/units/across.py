from weibull_core.tables.units.production import sheet_names as sheet_names
