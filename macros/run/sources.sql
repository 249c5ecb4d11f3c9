{# The var seqab_sources: the user's own fact tables, each with its names for the unit and the time. #}

{# Each source's settings, by its name in lower case. #}
{% macro source_settings() %}
    {% set given = seqab.read_var('sources') %}
    {% if not given %}{{ return({}) }}{% endif %}
    {% set given = fromyaml(given) if given is string else given %}
    {% set example = '{orders: {from: "ref(\'fct_orders\')", unit_id: customer_id, event_at: ordered_at}}' %}
    {% if given is not mapping %}
        {% do seqab.refuse_setting('sources', given, 'a mapping, such as ' ~ example) %}
        {{ return({}) }}
    {% endif %}

    {% set defaults = {'from': none, 'unit_id': 'unit_id', 'event_at': 'event_at', 'partition_column': none} %}
    {% set sources = {} %}
    {% for written, settings in given.items() %}
        {% set name = written | string | trim | lower %}
        {% if name in sources or name == 'seqab_events' %}
            {% do seqab.stop('the name "' ~ written ~ '" in seqab_sources is taken. Give that source another.') %}
        {% elif settings is not mapping or settings.get('from') is not string or not settings['from'] | trim %}
            {% do seqab.stop(
                'the source "' ~ written ~ '" in seqab_sources needs a "from", in quotes. Write it as in ' ~ example ~ '.'
            ) %}
        {% else %}
            {% for key in settings if key not in defaults %}
                {% do seqab.stop(
                    'the source "' ~ written ~ '" in seqab_sources has a setting "' ~ key ~ '" that seqab does not know.'
                    ~ ' The nearest is "' ~ seqab.nearest_name(key | string, defaults) ~ '".'
                ) %}
            {% endfor %}
            {% do sources.update({name: dict(defaults)}) %}
            {% do sources[name].update(settings) %}
        {% endif %}
    {% endfor %}
    {{ return(sources) }}
{% endmacro %}


{# dbt renders a var that is text, but not the text inside a mapping. #}
{% macro source_relation(name) %}
    {% set text = seqab.source_settings()[name]['from'] | trim %}
    {{ return(render('{{ ' ~ text ~ ' }}' if modules.re.match('(ref|source) *[(]', text) else text)) }}
{% endmacro %}


{% macro unit_types() %}
    {% set types = [] %}
    {% for source in seqab.source_settings().values() if source.unit_id is mapping %}
        {% do types.extend(source.unit_id | map('string') | map('trim') | map('lower')) %}
    {% endfor %}
    {{ return(types | select | unique | list) }}
{% endmacro %}
