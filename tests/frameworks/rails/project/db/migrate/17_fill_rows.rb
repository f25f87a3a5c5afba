class FillRows < ActiveRecord::Migration[6.1]
  class Account < ActiveRecord::Base
  end

  class Writer < ActiveRecord::Base
    self.table_name = "members"
  end

  SIDES = %w[left right].freeze

  def change
    SIDES.each { |side| add_column :accounts, "#{side}_margin", :integer unless column_exists?(:accounts, "#{side}_margin") }
    add_column :accounts, :town, :text unless column_exists?(:accounts, :town)
    add_column :accounts, :only_mysql, :text if connection.adapter_name =~ /mysql/i
    Account.reset_column_information

    reversible do |direction|
      direction.up { Account.where(town: nil).update_all(town: "unknown") }
      direction.down { Account.update_all(town: nil) }
    end
    up_only do
      Account.update_all("left_margin = 0")
      Writer.where.not(mail: nil).where("account_id > ?", 5).delete_all
      ActiveRecord::Base.connection.execute <<~SQL
        ALTER TABLE #{quote_table_name(Writer.table_name)} ADD note text DEFAULT #{connection.quote("it's")}
      SQL
    end
    change_column_null :accounts, :town, false
  end
end
