-- The BA units, the units and the required relationships that a change of BA units $1, rows $2 of rrr and units $3 bears on.
WITH estates (id) AS (
    SELECT unnest($1)
    UNION SELECT r.ba_unit_id FROM @topology@.rrr r WHERE r.id = ANY ($2)
    UNION SELECT r.ba_unit_id FROM @topology@.mortgage_right l JOIN @topology@.rrr r ON r.id = l.mortgage_id WHERE l.right_id = ANY ($2)
)
SELECT ARRAY(TABLE estates),
       ARRAY(SELECT unnest($3) UNION SELECT m.unit_id FROM estates e JOIN @topology@.ba_unit_member m ON m.ba_unit_id = e.id),
       ARRAY(SELECT r.id FROM @topology@.required_relationship r WHERE r.unit_id IN (SELECT unnest($3)) OR r.other_id IN (SELECT unnest($3)))
