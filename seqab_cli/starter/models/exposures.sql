-- Who saw which arm, and when: experiment_id, unit_id, arm, exposed_at. Repeats are fine.
-- Replace the file, or select from your own table. Read as text, ids keep their leading zeros.
select * from read_csv('data/exposures.csv', header = true, all_varchar = true)
