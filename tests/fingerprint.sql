WITH holders AS (
    SELECT v.volume_id, array_agg((u.level, u.name)::text ORDER BY u.level, u.name) AS units
    FROM @topology@.unit_volume v JOIN @topology@.unit u ON u.id = v.unit_id GROUP BY 1
), faces AS (
    SELECT md5((f.geom, front.units, back.units)::text) AS digest
    FROM @topology@.face_3d f
    LEFT JOIN holders front ON front.volume_id = f.front_volume
    LEFT JOIN holders back ON back.volume_id = f.back_volume
)
SELECT md5(string_agg(digest, '' ORDER BY digest)) FROM faces
