import os
from urllib.parse import urlparse

url = urlparse(os.environ["DATABASE_URL"])

SECRET_KEY = "sample"
USE_TZ = True
TIME_ZONE = "UTC"
INSTALLED_APPS = ["people.apps.PeopleConfig", "shop", "blog"]
AUTH_USER_MODEL = "accounts.Member"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": url.path[1:],
        "USER": url.username,
        "PASSWORD": url.password,
        "HOST": url.hostname,
        "PORT": url.port,
    }
}
