-- The statements that grant on each table $2 of schema $1, and on its sequence, what is granted on table $3.
WITH pairs AS (
    SELECT format('%s.%I', $1, heir)::regclass AS heir, format('%s.%I', $1, model)::regclass AS model
    FROM unnest($2, $3) AS given (heir, model)
), sequences AS (
    SELECT objid::regclass AS sequence, refobjid AS owner
    FROM pg_depend JOIN pg_class c ON c.oid = objid AND c.relkind = 'S'
    WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass AND deptype = 'i'
), objects (kind, heir, model) AS (
    SELECT 'TABLE', heir, model FROM pairs
    UNION ALL
    SELECT 'SEQUENCE', h.sequence, m.sequence FROM pairs JOIN sequences h ON h.owner = heir JOIN sequences m ON m.owner = model
)
SELECT format('GRANT %s ON %s %s TO %s%s', a.privilege_type, kind, heir,
              CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END,
              CASE WHEN a.is_grantable THEN ' WITH GRANT OPTION' END)
FROM objects JOIN pg_class c ON c.oid = model, aclexplode(c.relacl) a
