require_relative "18_create_drafts"

class TakeBack < ActiveRecord::Migration[6.1]
  def change
    revert CreateDrafts
    revert do
      rename_column :posts, :path, :slug
      add_index :posts, :slug
      remove_column :posts, :summary, :text, default: "none"
      change_column_default :posts, :state, from: "old", to: "new"
      change_column_null :accounts, :town, false
      drop_table(:replies) { |t| t.text :body }
      reversible { |direction| direction.down { execute "CREATE SEQUENCE tickets" } }
    end
    reversible { |direction| direction.up { return if table_exists?(:replies) } }
    drop_table :posts
  end
end
