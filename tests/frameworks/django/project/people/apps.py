from django.apps import AppConfig


class PeopleConfig(AppConfig):
    name = "people"
    label = "accounts"
