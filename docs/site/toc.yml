- name: Manual
  href: ../
  topicHref: ../tutorial.md
- name: Gallery
  href: ../gallery.md
- name: API
  href: ../../artifacts/api/
- name: Changelog
  href: ../../CHANGELOG.md
