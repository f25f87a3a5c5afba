from django.db import models


class ColourField(models.CharField):
    def __init__(self, *args, **kwargs):
        kwargs["max_length"] = 6
        super().__init__(*args, **kwargs)


class HardwareAddressField(models.Field):
    def db_type(self, connection):
        return "macaddr"


class StockField(models.PositiveIntegerField):
    pass


class Initial(models.Func):
    template = "LEFT(%(expressions)s, 1)"
