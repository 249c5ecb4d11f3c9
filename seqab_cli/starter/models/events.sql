-- What units did: unit_id, event_name, event_at, and event_value for sums.
-- Replace the file, or select from your own table. Read as text, ids keep their leading zeros.
select * from read_csv('data/events.csv', header = true, all_varchar = true)
