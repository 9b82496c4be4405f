create table "plinth_sessions" ("id" text not null, "value" text not null, "version" integer not null, "expires_at" real not null, primary key ("id")) strict;
insert into "plinth_sessions" values ('jBKR8o7O7aiOKxaMFto4DvRDAPmdxWYZSVKDeLUbW60', 'PLS1 1797856164654 3mmH85NRqoqyf0oSCnCnAE7ymwRhCQQQgp7Fn0UACDM {"name":"Zoë","visits":3}', 4, 9e999);
