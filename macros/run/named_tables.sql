{# The vars that name the user's own tables, each with its names for the columns that seqab needs. #}

{# For each var: what one of its entries is called, an example, and the settings with their defaults. #}
{% macro table_vars() %}
    {{ return({
        'sources': (
            'source', '{orders: {from: "ref(\'fct_orders\')", unit_id: customer_id, event_at: ordered_at}}',
            {'from': none, 'unit_id': 'unit_id', 'event_at': 'event_at', 'partition_column': none},
        ),
        'identities': (
            'table', '{logins: {from: "ref(\'logins\')", ids: {device: anonymous_id, user: user_id}, linked_at: logged_in_at}}',
            {'from': none, 'ids': none, 'linked_at': none},
        ),
        'attributes': (
            'table', '{users: {from: "ref(\'users\')", unit_id: user_id, columns: [plan]}}',
            {'from': none, 'unit_id': 'unit_id', 'valid_from': none, 'valid_to': none, 'columns': none},
        ),
    }) }}
{% endmacro %}


{# The settings of each table of the var seqab_<kind>, by its name in lower case. #}
{% macro table_settings(kind) %}
    {% set given = seqab.read_var(kind) %}
    {{ return(seqab.checked_tables(kind, fromyaml(given) if given is string else given) if given else {}) }}
{% endmacro %}


{# Links and attributes serve only some unit types, so an unknown setting there is the table's `error`, and other experiments go on. #}
{% macro checked_tables(kind, given) %}
    {% set noun, example, defaults = seqab.table_vars()[kind] %}
    {% if given is not mapping %}
        {% do seqab.refuse_setting(kind, given, 'a mapping, such as ' ~ example) %}
        {{ return({}) }}
    {% endif %}

    {% set tables = {} %}
    {% for written, settings in given.items() %}
        {% set name, subject = written | string | trim | lower, 'the %s "%s" in seqab_%s' % (noun, written, kind) %}
        {% set lack = seqab.lacking_setting(settings if settings is mapping else {}, defaults) %}
        {% set unknown = (settings if settings is mapping else []) | reject('in', defaults) | map('string') | list %}
        {% set error = '%s has a setting "%s" that seqab does not know. The nearest is "%s".'
            % (subject, unknown[0], seqab.nearest_name(unknown[0], defaults)) if unknown else none %}
        {% if error and (lack or kind == 'sources') %}{% do seqab.stop(error) %}{% endif %}
        {% if name in tables or name == 'seqab_events' %}
            {% do seqab.stop('the name "%s" in seqab_%s is taken. Give that %s another.' % (written, kind, noun)) %}
        {% elif lack %}
            {% do seqab.stop(subject ~ ' needs ' ~ lack ~ '. Write it as in ' ~ example ~ '.') %}
        {% else %}
            {% do tables.update({name: dict(defaults)}) %}
            {% do tables[name].update(settings, error=error) %}
        {% endif %}
    {% endfor %}
    {{ return(tables) }}
{% endmacro %}


{% macro lacking_setting(settings, defaults) %}
    {% if settings.get('from') is not string or not settings['from'] | trim %}
        {{ return('a "from", in quotes') }}
    {% elif 'ids' in defaults and (settings.get('ids') is not mapping or settings.ids | length < 2) %}
        {{ return('"ids", with a column for each of two or more unit types') }}
    {% elif 'columns' in defaults and (settings.get('columns') is not sequence or settings.columns is string) %}
        {{ return('a list of "columns"') }}
    {% endif %}
    {{ return(none) }}
{% endmacro %}


{# dbt renders a var that is text, but not the text inside a mapping. #}
{% macro table_relation(kind, name) %}
    {% set text = seqab.table_settings(kind)[name]['from'] | trim %}
    {{ return(render('{{ ' ~ text ~ ' }}' if modules.re.match('(ref|source) *[(]', text) else text)) }}
{% endmacro %}


{# A setting that names id columns, as the column's name for each unit type. One that serves every type is under ''. #}
{% macro id_names(setting) %}
    {% set names = {} %}
    {% for type, column in (setting if setting is mapping and setting else {'': setting}).items() %}
        {% do names.update({type | string | trim | lower: column | string}) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# The unit types by which events can be read. #}
{% macro unit_types() %}
    {% set types = [] %}
    {% for source in seqab.table_settings('sources').values() %}{% do types.extend(seqab.id_names(source.unit_id)) %}{% endfor %}
    {% for table in seqab.table_settings('identities').values() %}{% do types.extend(seqab.id_names(table.ids)) %}{% endfor %}
    {{ return(types | select | unique | list) }}
{% endmacro %}
