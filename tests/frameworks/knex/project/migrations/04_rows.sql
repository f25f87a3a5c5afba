create index shops_by_lower_name on shops (lower(name));
