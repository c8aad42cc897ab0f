namespace Geodynamics;

/// <summary>The field of gravity, in units of the value that the Rayleigh number has. Immutable.</summary>
public sealed class Gravity
{
    private Gravity(Func<Vector2D, Vector2D> acceleration, Func<Vector2D, double> height, Vector2D? centre = null)
    {
        Acceleration = acceleration;
        Height = height;
        Centre = centre;
    }

    /// <summary>Along −y.</summary>
    public static Gravity Downward { get; } = new(_ => (0, -1), position => position.Y);

    internal Func<Vector2D, Vector2D> Acceleration { get; }

    internal Func<Vector2D, double> Height { get; }

    internal Vector2D? Centre { get; }

    /// <summary>Of unit strength towards a centre, by default the origin.</summary>
    public static Gravity Radial(Vector2D centre = default) =>
        new(
            position => (centre - position) / Math.Max((position - centre).Length, double.Epsilon),
            position => (position - centre).Length,
            centre
        );

    /// <summary>Any field. Both functions are called from several threads.</summary>
    /// <param name="acceleration">The vector at a position.</param>
    /// <param name="height">The height of a position, from which <see cref="MaterialState.Depth"/> follows.</param>
    public static Gravity Of(Func<Vector2D, Vector2D> acceleration, Func<Vector2D, double> height)
    {
        ArgumentNullException.ThrowIfNull(acceleration);
        ArgumentNullException.ThrowIfNull(height);
        return new Gravity(FiniteAcceleration, height);

        Vector2D FiniteAcceleration(Vector2D position) =>
            acceleration(position) is { IsFinite: true } value
                ? value
                : throw new NotFiniteNumberException($"The gravity is not finite at {position}.");
    }
}
