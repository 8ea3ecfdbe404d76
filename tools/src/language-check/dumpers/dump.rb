# dump.rb SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
schema, name, *paths = ARGV
require schema

FIELDS = File.readlines('fields.txt').map(&:split).to_h { |type, *fields| [type, fields] }
# An enum's value is a symbol, and its class has a table that leads back to the number.
ENUMS = FIELDS.keys.select { |type| Object.const_defined?(type) }.to_h do |type|
  root = Object.const_get(type.split('::').first)
  [type, root.constants.grep(/^I__/).map { |table| root.const_get(table) }.reduce({}, :merge)]
end

def put(value, enums)
  if value.nil?
    print "-\n"
  elsif (fields = FIELDS[value.class.name])
    print "{#{fields.size}\n"
    fields.each { |field| guard(ENUMS[value.class.name]) { value.public_send(field) } }
  elsif value.is_a?(Array)
    print "[#{value.size}\n"
    value.each { |item| put(item, enums) }
  else
    text = (value.is_a?(Symbol) ? enums.fetch(value) : value).to_s
    print "v#{text.bytesize}\n", text
  end
end

def guard(enums = {})
  value = yield
rescue StandardError
  print "!\n"
else
  put(value, enums)
end

$stdout.binmode
paths.each { |path| guard { Object.const_get(name).new(Kaitai::Struct::Stream.new(File.binread(path))) } }
