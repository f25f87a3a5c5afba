class CreateOtherKeys < ActiveRecord::Migration[6.1]
  def change
    create_table :devices, id: :uuid do |t|
      t.references :holder, polymorphic: true, null: false
      t.references :author, foreign_key: { to_table: :people }, index: false
      t.integer :weight
      t.check_constraint "weight > 0"
      t.index :weight, where: "weight > 10"
    end
    create_table(:countries, id: :string, primary_key: :code) { |t| t.text :name }
    create_table(:counters, id: :integer)
    create_table :scores, primary_key: %i[person_id day] do |t|
      t.bigint :person_id
      t.date :day
    end
    create_table(:tokens, id: false) { |t| t.primary_key :number }
    create_table :tokens, if_not_exists: true
    create_table :names, as: "SELECT name FROM accounts"
    create_table(:events, id: false, options: "PARTITION BY RANGE (day)") { |t| t.date :day }
    create_join_table(:post_tags, :post_groups) { |t| t.index :post_tag_id }
    create_schema "archive"
    create_table("archive.posts") { |t| t.text :title, index: true }
  end
end
