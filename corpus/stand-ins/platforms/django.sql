-- The tables of Django's own apps, which are outside a project's repository.
CREATE TABLE django_content_type (id serial PRIMARY KEY, app_label text NOT NULL, model text NOT NULL);
CREATE TABLE auth_permission (id serial PRIMARY KEY, content_type_id int NOT NULL, codename text NOT NULL);
CREATE TABLE auth_group (id serial PRIMARY KEY, name varchar(150) NOT NULL);
CREATE TABLE auth_group_permissions (id serial PRIMARY KEY, group_id int NOT NULL, permission_id int NOT NULL);
