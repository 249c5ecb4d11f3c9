{#
  The select list of one check. `message` holds {sql} placeholders, so users' values are joined in
  by the engine and never become code. An error's `scope` says what it takes out: the `experiment`,
  the `metric` everywhere, the `analysis` of that metric in that experiment, or `nothing`. With no `code`, the
  row's own `error_code` is used.
#}
{% macro problem(code, message, experiment_id='null', metric_id='null', rows='1', scope='nothing') -%}
    {{ "'%s'" % code if code else 'error_code' }} as code,
    '{{ scope }}' as scope,
    {{ seqab.as_text(experiment_id) }} as experiment_id,
    {{ seqab.as_text(metric_id) }} as metric_id,
    cast({{ rows }} as bigint) as affected_rows,
    {{ seqab.sentence(message) }} as message
{%- endmacro %}
