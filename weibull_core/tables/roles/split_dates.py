from weibull_core.tables.roles.matching import with_joined_dates as with_joined_dates
