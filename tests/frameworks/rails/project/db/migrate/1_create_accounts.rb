class CreateAccounts < ActiveRecord::Migration[4.2]
  def self.up
    create_table :accounts, force: true do |t|
      t.string :name, :limit => 80, :null => false
      t.column :plan, :string, :default => "free"
      t.boolean :active, default: 1
      t.timestamps
    end
    create_table "people" do |t|
      t.references :account
      t.string :email, :nickname
    end
    create_table(:rules, :id => false) { |t| t.column "id", :primary_key }
    add_index :people, :email, unique: true
    add_index :people, [:account_id, :nickname]
    remove_index :people, [:account_id, :nickname]
    add_timestamps :people
  end
end
