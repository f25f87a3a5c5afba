-- The tables of the packages that Saleor builds on. It has its own copy of Django's auth app.
CREATE TABLE django_content_type (id serial PRIMARY KEY, app_label text NOT NULL, model text NOT NULL);
CREATE TABLE django_site (id serial PRIMARY KEY, domain text NOT NULL, name text NOT NULL);
CREATE TABLE django_celery_beat_periodictask (id serial PRIMARY KEY, name text NOT NULL);
