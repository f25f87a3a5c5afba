class CreatePosts < ActiveRecord::Migration[6.0]
  def change
    enable_extension "hstore"
    create_table :posts, comment: "What people write" do |t|
      t.belongs_to :person, null: false, foreign_key: { on_delete: :cascade }
      t.references :subject, polymorphic: true
      t.string :title, null: false, default: "", index: { unique: true }, comment: "It's shown first"
      t.text :body, collation: "C"
      t.integer :rank, limit: 2, default: "3"
      t.integer :views, limit: 8, default: 0
      t.bigint :size
      t.float :score, default: 0
      t.decimal :price, precision: 10, scale: 2, default: 1.5
      t.decimal :amount
      t.date :day, default: "2020-01-31"
      t.time :hour
      t.datetime :seen_at, default: -> { "CURRENT_TIMESTAMP" }
      t.datetime :exact_at, precision: 3
      t.timestamp :stamped_at
      t.binary :data
      t.json :raw, default: []
      t.jsonb :settings, default: { theme: "dark" }, null: false
      t.hstore :extra, default: {}
      t.string :tags, array: true, default: []
      t.integer :numbers, array: true, default: [1, 2]
      t.uuid :token, default: "gen_random_uuid()"
      t.inet :address
      t.interval :wait
      t.tsvector :words
      t.daterange :during
      t.bit_varying :flags, limit: 8
      t.column :area, "numeric(5,1)"
      t.timestamps
    end
  end
end
