create table "plinth_sessions" ("id" text collate "C" not null, "value" text collate "C" not null, "version" bigint not null, "expires_at" double precision not null, primary key ("id"));
insert into "plinth_sessions" values ('jBKR8o7O7aiOKxaMFto4DvRDAPmdxWYZSVKDeLUbW60', 'PLS1 1797856164654 3mmH85NRqoqyf0oSCnCnAE7ymwRhCQQQgp7Fn0UACDM {"name":"Zoë","visits":3}', 4, 'Infinity');
