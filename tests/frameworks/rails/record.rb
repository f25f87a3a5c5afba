gem "activerecord", "~> 6.1.7"
require "active_record"

ActiveRecord::Base.establish_connection(ARGV.fetch(0))
ActiveRecord::Migration.verbose = false
connection = ActiveRecord::Base.connection
context = ActiveRecord::MigrationContext.new("project/db/migrate", connection.schema_migration)
connection.schema_migration.create_table
ActiveRecord::InternalMetadata.create_table

ActiveSupport::Notifications.subscribe("sql.active_record") do |*, event|
  sql = event[:sql].strip
  next if event[:name] == "SCHEMA" || sql.match?(/\A(SELECT|SHOW)\b|schema_migrations|ar_internal_metadata/)

  values = event[:type_casted_binds] || []
  sql = sql.gsub(/\$(\d+)/) { connection.quote(values[$1.to_i - 1]) } if values.any?
  puts "#{sql.chomp(";")};"
end

puts "-- framework: Active Record #{ActiveRecord.version}"
context.migrations.each do |migration|
  puts "-- migration: #{migration.filename.delete_prefix("project/")}"
  ActiveRecord::Migrator.new(:up, context.migrations, connection.schema_migration, migration.version).run
end
