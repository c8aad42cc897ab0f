namespace FemCore;

/// <summary>A rotation about a point, and a shift of that point. The rotation is a unit complex number.</summary>
internal readonly record struct RigidMotion(Vector2D From, Vector2D To, Vector2D Turn)
{
    public bool Rotates => Turn != new Vector2D(1, 0);

    public Tensor2D Rotation => Tensor2D.FromColumns(Turn, Turn.Perpendicular());

    public RigidMotion Inverse => new(To, From, new Vector2D(Turn.X, -Turn.Y));

    public Vector2D Apply(Vector2D point) => To + Rotation * (point - From);
}
