namespace FemCore;

/// <summary>Products with the fixed factor first, as in u·∇v.</summary>
public static class ShapeProducts
{
    /// <summary>The scalar product.</summary>
    public static Shape Dot(this Vector2D vector, ShapeVector shapes) => shapes.Dot(vector);
}
