<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/dash+xml">
    <comment>MPEG-DASH manifest</comment>
    <sub-class-of type="application/xml"/>
    <generic-icon name="video-x-generic"/>
    <glob pattern="*.mpd"/>
    <root-XML namespaceURI="urn:mpeg:dash:schema:mpd:2011" localName="MPD"/>
  </mime-type>
</mime-info>
