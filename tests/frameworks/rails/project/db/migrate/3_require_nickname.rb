class RequireNickname < ActiveRecord::Migration[5.1]
  def up
    change_column :people, :nickname, :text, default: "none", null: false
    create_table(:notes) { |t| t.timestamps }
  end
end
