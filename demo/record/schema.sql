CREATE ROLE shop LOGIN;
CREATE DATABASE shop OWNER shop;
\connect shop shop
CREATE EXTENSION pgcrypto;

CREATE TABLE users (id text PRIMARY KEY, password_hash text NOT NULL);
CREATE TABLE subscribers (email text PRIMARY KEY);
CREATE TABLE products (id serial PRIMARY KEY, name text NOT NULL, cents int NOT NULL, stock int NOT NULL);
CREATE TABLE orders (id serial PRIMARY KEY, user_id text NOT NULL REFERENCES users, cents int NOT NULL);

INSERT INTO users
SELECT 'u' || n, crypt('secret-u' || n, gen_salt('bf', 4)) FROM generate_series(1000, 1599) n;

-- Every second customer already gets the newsletter.
INSERT INTO subscribers SELECT 'u' || n || '@example.com' FROM generate_series(1000, 1599, 2) n;

INSERT INTO products (name, cents, stock)
SELECT colour || ' ' || thing, 350 * length(thing) + 99 * length(colour), 10000
FROM unnest('{red,green,blue,black,white,grey,yellow,brown,orange,purple}'::text[]) colour,
     unnest('{mug,lamp,chair,kettle,blanket,backpack,notebook,towel,clock,umbrella,vase,cushion}'::text[]) thing;
UPDATE products SET stock = 0 WHERE id % 17 = 0;
