-- How strictly a register is kept.

CREATE FUNCTION set_rules(topology text, rules text) RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'set_rules_wrapper';
COMMENT ON FUNCTION set_rules IS
    'With ''strict'', a commit is refused if it adds an irregularity of the register, or changes a right or the space under one with no accepted document. With ''lenient'' it is not.';

CREATE FUNCTION accept_history(topology text) RETURNS bigint
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'accept_history_wrapper';
COMMENT ON FUNCTION accept_history IS
    'Has validate accept the versions that the owner has changed or deleted, such as to erase personal data. Returns how many there were.';
