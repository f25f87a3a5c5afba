class ChangeTables < ActiveRecord::Migration[6.1]
  def change
    change_table :accounts do |t|
      t.string :city, index: true
      t.references :country, type: :string
      t.rename :city, :town
      t.change :name, :text
      t.change_default :plan, "paid"
      t.change_null :plan, false, "free"
      t.remove_index :town if t.column_exists?(:town)
      t.remove_references :country
    end
    change_table :codes, bulk: true do |t|
      t.integer :width, :height, null: false, default: 1
      t.remove :label
      t.timestamps null: true
      t.index %i[width height]
    end
  end
end
