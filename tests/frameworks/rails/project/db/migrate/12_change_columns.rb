class ChangeColumns < ActiveRecord::Migration[6.1]
  def up
    add_column :posts, :state, :string, limit: 20, null: false, default: :draft, comment: "Where it stands"
    add_column :posts, :state, :string, if_not_exists: true
    add_columns :posts, :likes, :shares, type: :integer
    change_column :posts, :likes, :bigint, null: false, default: 0
    change_column :posts, :shares, :string, using: "shares::text"
    change_column :posts, :shares, :integer, cast_as: :integer
    change_column_default :posts, :state, from: "draft", to: "new"
    change_column_default :posts, :settings, {}
    change_column_default :posts, :rank, nil
    change_column_default :accounts, :active, false
    change_column_null :posts, :body, false, "empty"
    change_column_null :posts, :title, true
    change_column_comment :posts, :body, "The text"
    change_table_comment :posts, from: "What people write", to: nil
    remove_column :posts, :hour, :time
    remove_column :posts, :hour, if_exists: true
    remove_columns :posts, :data, :raw
    remove_timestamps :notes
    add_timestamps :notes, default: -> { "now()" }
  end
end
