-- The tables that the command behind this event trigger named, with their parents, children and partition roots.
WITH named AS (
    SELECT objid AS relation FROM pg_event_trigger_ddl_commands() WHERE classid = 'pg_class'::regclass
    UNION
    SELECT c.oid FROM pg_event_trigger_ddl_commands() JOIN pg_class c ON c.relnamespace = objid
    WHERE classid = 'pg_namespace'::regclass
)
SELECT ARRAY(
    TABLE named
    UNION SELECT pg_partition_root(relation) FROM named
    UNION SELECT inhparent FROM named JOIN pg_inherits ON inhrelid = relation
    UNION SELECT inhrelid FROM named JOIN pg_inherits ON inhparent = relation
    EXCEPT SELECT NULL
)
