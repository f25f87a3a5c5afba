class CreateDrafts < ActiveRecord::Migration[6.1]
  def change
    create_table(:drafts) { |t| t.text :body }
    add_reference :posts, :draft, foreign_key: true
  end
end
