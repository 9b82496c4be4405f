create table "plinth_migrations" ("format" integer not null, "id" text not null, "applied_at" integer not null, primary key ("id")) strict;
insert into "plinth_migrations" values (1, '001', 1797854400000);
