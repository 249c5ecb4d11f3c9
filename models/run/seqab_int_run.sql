{{ config(post_hook="{{ seqab.note_ephemeral_columns() }}") }}

-- Every other model waits for this one, and it waits for all inputs. So a run that cannot succeed stops
-- before it writes, and dbt retry after a failed input covers the whole package.
{% for name in seqab.input_names() %}{% do seqab.input_relation(name) %}{% endfor %}
{% do seqab.preflight() %}

select
    {{ seqab.as_text(seqab.literal(invocation_id)) }} as invocation_id,
    {{ seqab.is_rehearsal() | lower }} as is_rehearsal,
    -- Python models cannot read vars.
    {{ seqab.infers_in_sql() | lower }} as infers_in_sql,
    {{ seqab.setting('compare_methods') | lower }} as compares_methods
