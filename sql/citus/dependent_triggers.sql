-- The statements that free our triggers in schema $1 from the extension; and who owns each.
SELECT format('ALTER TRIGGER %I ON %s NO DEPENDS ON EXTENSION eabnof', t.tgname, c.oid::regclass), c.relowner
FROM pg_class c JOIN pg_trigger t ON t.tgrelid = c.oid
JOIN pg_depend d ON d.classid = 'pg_trigger'::regclass AND d.objid = t.oid AND d.deptype = 'x'
WHERE c.relnamespace = $1::regnamespace AND c.relkind = 'r' AND d.refobjid = (SELECT oid FROM pg_extension WHERE extname = 'eabnof')
