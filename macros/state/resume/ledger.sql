{# What a ledger says of its last run, or none if it has none or is not yet of this release's format. #}
{% macro last_commit(ledger) %}
    {% if not ledger or 'outdated' not in seqab.column_names('select * from ' ~ ledger) %}
        {{ return(none) }}
    {% endif %}
    {% set query %}
        select kind, name, fingerprint, batch_id, as_of_us, settled_us from {{ ledger }}
        where kind in ('row_counts', 'owner', 'input') and batch_id = (select max(batch_id) from {{ ledger }})
    {% endset %}
    {% set last, spellings = {}, {} %}
    {% for kind, name, text, batch_id, as_of_us, settled_us in run_query(query) %}
        {% do last.update(batch_id=batch_id | int, as_of_us=as_of_us | int, settled_us=settled_us | int, spellings=spellings) %}
        {% if kind == 'owner' %}{% do last.update(schema=name, owner=text) %}{% endif %}
        {% if kind == 'input' %}{% do spellings.update({name: text or ''}) %}{% endif %}
    {% endfor %}
    {{ return(last or none) }}
{% endmacro %}


{# The rows of the last committed batch, as a subquery: none before the first. #}
{% macro last_ledger(batch) %}
    {% if batch.id > 1 %}
        (select * from {{ seqab.state_table('ledger') }} where batch_id = {{ batch.id - 1 }})
    {% else %}
        (
            select
                {% for column in ['kind', 'experiment_id', 'name', 'fingerprint', 'outdated'] %}
                    {{ seqab.as_text('null') }} as {{ column }},
                {% endfor %}
                cast(null as integer) as day_guess,
                cast(null as bigint) as build_id
            where false
        )
    {% endif %}
{% endmacro %}


{#
  Every archive, with the configuration that is now wanted for its experiment, if any. A rebuild that
  was refused is not tried again until the next edit or full refresh.
#}
{% macro archives(batch, fingerprints, misreads) %}
    select *, is_edited or fault is not null as needs_check
    from (
        select
            archives.experiment_id,
            archives.build_id,
            archives.fingerprint,
            archives.outdated,
            wanted.fingerprint as wanted_fingerprint,
            misreads.fault,
            misreads.experiment_id is not null as is_examined,
            wanted.fingerprint is not null
            {%- if batch.read_from_us is not none %}
            and wanted.fingerprint not in (archives.fingerprint, coalesce(refusals.fingerprint, ''))
            {%- endif %} as is_edited
        from {{ seqab.last_ledger(batch) }} as archives
        left join {{ fingerprints }} as wanted on {{ seqab.same('archives', 'wanted', 'kind, experiment_id') }}
        left join {{ seqab.last_ledger(batch) }} as refusals
            on archives.experiment_id = refusals.experiment_id and refusals.kind = 'refusal'
        left join (
            select experiment_id, min(fault) as fault from {{ misreads }} where kind = 'stream' group by experiment_id
        ) as misreads on archives.experiment_id = misreads.experiment_id
        where archives.kind = 'archive'
    ) as archives
{% endmacro %}
