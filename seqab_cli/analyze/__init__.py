"""`seqab analyze`: works out what a file holds, writes a dbt project for it, and runs that."""
