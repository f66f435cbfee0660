-- The versions that are not as the commits left them: whether each is of a unit, its id, and what has happened to it.
SELECT is_of_unit, id, CASE WHEN d.opening IS NULL THEN 'is missing' WHEN s.opening IS NULL THEN 'was written by no commit' ELSE 'has been changed' END
FROM @topology@._version_digest d FULL JOIN @topology@._seal s USING (is_of_unit, id)
WHERE (d.opening, d.closing) IS DISTINCT FROM (s.opening, s.closing)
ORDER BY 1, 2
