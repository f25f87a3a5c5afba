class AddIndexes < ActiveRecord::Migration[6.1]
  disable_ddl_transaction!

  def change
    add_index :posts, %i[state day], order: { day: :desc }, algorithm: :concurrently
    add_index :posts, :settings, using: :gin, opclass: :jsonb_path_ops, comment: "For searches"
    add_index :posts, "lower(title), state"
    add_index :posts, :likes, name: "popular", if_not_exists: true
    add_index :posts, :views, name: "viewed"
    rename_index :posts, "popular", "liked"
    remove_index :posts, :likes, algorithm: :concurrently
    remove_index :posts, name: "viewed"
    remove_index :posts, :size, if_exists: true
    transaction do
      add_column :posts, :slug, :text
      add_index :posts, :slug
    end
  end
end
