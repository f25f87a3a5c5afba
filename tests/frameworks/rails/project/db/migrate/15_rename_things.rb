class RenameThings < ActiveRecord::Migration[6.1]
  def change
    rename_column :people, :email, :mail
    rename_table :people, :members
    remove_foreign_key :members, column: :country
    rename_table :devices, :gadgets
    drop_join_table :post_tags, :post_groups
    drop_table :names
    drop_table :missing, if_exists: true
  end
end
