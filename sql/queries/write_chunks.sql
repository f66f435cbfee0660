-- Writes the chunks with ids $1, owners $2, figures $3 and data $4, of which an empty one goes. So do all others of owners $5 and figures $6.
-- Gives the ids of those of skins that have changed.
WITH given AS (
    SELECT * FROM unnest($1, $2, $3, $4) AS given (id, owner, figure, data)
), written AS (
    INSERT INTO @topology@._chunk AS c SELECT * FROM given WHERE data <> ''
    ON CONFLICT (id) DO UPDATE SET data = excluded.data WHERE c.data <> excluded.data
    RETURNING id, figure
), deleted AS (
    DELETE FROM @topology@._chunk WHERE id = ANY (ARRAY(
        SELECT c.id FROM unnest($5, $6) AS replaced (owner, figure) JOIN @topology@._chunk c USING (owner, figure)
        UNION SELECT id FROM given
        EXCEPT SELECT id FROM given WHERE data <> ''))
    RETURNING id, figure
)
SELECT id FROM (TABLE written UNION ALL TABLE deleted) changed WHERE figure = 'skin'
