from weibull_core.tables.claims.layouts import with_one_mileage as with_one_mileage
