class AddConstraints < ActiveRecord::Migration[6.1]
  def up
    add_foreign_key :people, :accounts, on_delete: :nullify, on_update: :cascade, validate: false
    validate_foreign_key :people, :accounts
    add_foreign_key :people, :categories, name: "people_category"
    remove_foreign_key :people, :categories
    add_column :people, :country, :string
    add_foreign_key :people, :countries, column: :country, primary_key: :code
    add_check_constraint :posts, "likes >= 0", name: "likes_count", validate: false
    validate_check_constraint :posts, name: "likes_count"
    add_check_constraint :posts, "views >= 0"
    remove_check_constraint :devices, "weight > 0"
    add_reference :posts, :device, type: :uuid, foreign_key: true, index: { unique: true }
    remove_reference :devices, :author, foreign_key: { to_table: :people }
    remove_reference :posts, :subject, polymorphic: true
  end
end
