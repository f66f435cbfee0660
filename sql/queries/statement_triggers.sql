-- One set serves every topology that tracks the table. A trigger with transition tables can have only one event.
CREATE OR REPLACE TRIGGER eabnof_insert AFTER INSERT ON @table@
REFERENCING NEW TABLE AS new_rows EXECUTE FUNCTION eabnof._on_edit();
CREATE OR REPLACE TRIGGER eabnof_update AFTER UPDATE ON @table@
REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows EXECUTE FUNCTION eabnof._on_edit();
CREATE OR REPLACE TRIGGER eabnof_delete AFTER DELETE ON @table@
REFERENCING OLD TABLE AS old_rows EXECUTE FUNCTION eabnof._on_edit();
CREATE OR REPLACE TRIGGER eabnof_truncate AFTER TRUNCATE ON @table@ EXECUTE FUNCTION eabnof._on_edit();
