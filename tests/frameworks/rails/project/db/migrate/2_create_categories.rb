class CreateCategories < ActiveRecord::Migration[5.0]
  def change
    create_table :categories do |t|
      t.references :account, foreign_key: true
      t.references :owner, polymorphic: true
      t.timestamps
    end
    create_table(:codes, id: :integer) { |t| t.text :label }
    create_join_table :people, :categories
    add_reference :people, :category
  end
end
