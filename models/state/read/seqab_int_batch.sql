{{ config(enabled=seqab.keeps_state()) }}

-- This run's batch. It is read only after seqab_int_run has shut out any earlier run that is still going.
--   last_as_of_us, last_settled_us  Those of the last run.
--   stored_until_us  The state holds what happened before this. NULL if there is none, or it is damaged.
--   read_from_us     The same, but also NULL if seqab_as_of is too early to go on from it.
--   due_us           What happened before this is older than the look-back.
--   audited_us       The seqab_as_of of the latest audit, which is this run's if `is_audited`.
--   is_earlier       seqab_as_of is before that of the last run.
--   has_tallies      The state is not of a format from before the audit.
-- depends_on: {{ ref('seqab_int_run') }}
{% do seqab.prepare_state() %}
{% set batch = seqab.batch_after(seqab.last_commit(seqab.state_table('ledger'))) %}

{% set types = {} %}
{% for name in batch %}
    {% do types.update({name: seqab.state_type(name)}) %}
{% endfor %}

select * from ({{ seqab.literal_rows(types, [batch]) }}) as batch
