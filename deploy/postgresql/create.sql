-- The image runs this once. The product owns its database, and is no superuser.
\getenv password DATABASE_PASSWORD
CREATE ROLE custody LOGIN PASSWORD :'password';
CREATE DATABASE custody OWNER custody;
