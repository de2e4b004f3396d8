<?xml version="1.0" encoding="UTF-8"?>
<formats{% if identifier %} id="{{ identifier }}"{% endif %}>
  {% for name, media_type in formats.items() %}
  <format name="{{ name }}" type="{{ media_type }}"/>
  {% endfor %}
</formats>

