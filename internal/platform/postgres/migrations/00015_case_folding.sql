-- +goose Up

-- lower() follows the database's locale: in Turkish, I and i are different letters,
-- and in C only ASCII has a case. fold() is the same on every database.
-- +goose StatementBegin
DO $$
DECLARE
    definition text;
    works      boolean;
BEGIN
    FOREACH definition IN ARRAY ARRAY[
        $d$(provider = libc, locale = 'C.UTF-8')$d$, $d$(provider = libc, locale = 'en_US.UTF-8')$d$, $d$(provider = icu, locale = 'und')$d$
    ] LOOP
        BEGIN
            EXECUTE 'CREATE COLLATION public.folding ' || definition;
            EXECUTE $q$SELECT lower('ÉI' COLLATE public.folding) = 'éi'$q$ INTO works;
            IF works THEN
                RETURN;
            END IF;
            DROP COLLATION public.folding;
        EXCEPTION WHEN OTHERS THEN -- this server lacks it
        END;
    END LOOP;
    CREATE COLLATION public.folding FROM "C";
END $$;
-- +goose StatementEnd

CREATE FUNCTION public.fold(text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS 'SELECT pg_catalog.lower($1 COLLATE public.folding)';

-- The index cannot be unique: a Turkish database, or its backup, may hold both Ivan and ivan.
DROP INDEX users_folded;
CREATE INDEX users_folded ON users (public.fold(username));

-- A name that is taken in another case is skipped, as ON CONFLICT DO NOTHING would.
-- +goose StatementBegin
CREATE FUNCTION public.skip_taken_username() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(hashtextextended('username ' || public.fold(NEW.username), 0));
    IF EXISTS (SELECT FROM public.users WHERE public.fold(username) = public.fold(NEW.username)) THEN
        RETURN NULL;
    END IF;
    RETURN NEW;
END $$;
-- +goose StatementEnd

CREATE TRIGGER username_is_free BEFORE INSERT ON users FOR EACH ROW
    WHEN (current_setting('pressmark.restoring', true) IS DISTINCT FROM 'on') EXECUTE FUNCTION public.skip_taken_username();
