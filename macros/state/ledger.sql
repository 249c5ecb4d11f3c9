{# The rows of the last committed batch, as a subquery: none before the first. #}
{% macro last_ledger(batch) %}
    {% if batch.id > 1 %}
        (select * from {{ seqab.state_table('ledger') }} where batch_id = {{ batch.id - 1 }})
    {% else %}
        (
            select
                {% for column in ['kind', 'experiment_id', 'name', 'fingerprint'] %}
                    {{ seqab.as_text('null') }} as {{ column }},
                {% endfor %}
                cast(null as bigint) as build_id
            where false
        )
    {% endif %}
{% endmacro %}


{#
  Every archive, with the configuration that is now wanted for its experiment, if any. A rebuild that
  was refused is not tried again until the next edit or full refresh.
#}
{% macro archives(batch, fingerprints) %}
    select
        archives.experiment_id,
        archives.build_id,
        archives.fingerprint,
        wanted.fingerprint as wanted_fingerprint,
        wanted.fingerprint is not null
        {%- if batch.read_from_us is not none %}
        and wanted.fingerprint not in (archives.fingerprint, coalesce(refusals.fingerprint, ''))
        {%- endif %} as needs_check
    from {{ seqab.last_ledger(batch) }} as archives
    left join {{ fingerprints }} as wanted on {{ seqab.same('archives', 'wanted', 'kind, experiment_id') }}
    left join {{ seqab.last_ledger(batch) }} as refusals
        on archives.experiment_id = refusals.experiment_id and refusals.kind = 'refusal'
    where archives.kind = 'archive'
{% endmacro %}


{# The `cohort` or `stream` rows of seqab_int_builds. A run that keeps no state builds all of them anew. #}
{% macro builds(kind) -%}
    {%- if seqab.keeps_state() -%}
        (select experiment_id, name as metric_id, build_id, read_from_us from {{ ref('seqab_int_builds') }} where kind = '{{ kind }}')
    {%- else -%}
        (
            select distinct
                experiment_id, {{ 'metric_id' if kind == 'stream' else "''" }} as metric_id,
                0 as build_id, cast(null as bigint) as read_from_us
            from {{ ref('seqab_int_assignments') }}
            where route = 'events'
        )
    {%- endif -%}
{%- endmacro %}
