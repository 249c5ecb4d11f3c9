{#
  Each format only adds columns, and older rows hold NULL there. For each table, this has the columns for which another
  can then stand in: that other column, and the SQL on it.
#}
{% macro older_columns() %}
    {{ return({
        'units': dict.fromkeys(['is_counted', 'has_first_arm'], ('is_multi_arm', 'not is_multi_arm')),
        'steps': {'look_number': ('slot', 'cast(%s as integer)' % seqab.int_divide('slot', 2))},
        'archive': {
            'grain': ('arm', "'arm'"),
            'excluded_units': ('multi_arm_units', '0 * multi_arm_units'),
            'arm_excluded_units': ('multi_arm_units', '0 * multi_arm_units'),
        },
        'events': {'is_date': ('event_us', seqab.is_midnight('event_us'))},
    }) }}
{% endmacro %}
