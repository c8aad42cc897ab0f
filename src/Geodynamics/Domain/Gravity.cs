namespace Geodynamics;

/// <summary>
/// The field of gravity. A dimensionless model has it in units of the value in its Rayleigh number, and any other
/// multiplies it, as in <c>9.81 * Gravity.Downward</c>. Immutable.
/// </summary>
public sealed class Gravity
{
    private Gravity(Func<Vector2D, Vector2D> acceleration, Func<Vector2D, double> height, Vector2D? centre = null)
    {
        Acceleration = acceleration;
        Height = height;
        Centre = centre;
    }

    /// <summary>Of unit strength along −y.</summary>
    public static Gravity Downward { get; } = new(_ => (0, -1), position => position.Y) { Strength = 1 };

    internal Func<Vector2D, Vector2D> Acceleration { get; }

    internal Func<Vector2D, double> Height { get; }

    internal Vector2D? Centre { get; }

    /// <summary>The strength, if it is the same everywhere. The field then points to its centre, or without one along −y.</summary>
    internal double? Strength { get; private init; }

    internal double? DownwardStrength => Centre is null ? Strength : null;

    /// <summary>A field that is so many times as strong, with the same heights.</summary>
    public static Gravity operator *(double strength, Gravity gravity) =>
        new(position => strength * gravity.Acceleration(position), gravity.Height, gravity.Centre)
        {
            Strength = Require.Positive(strength, nameof(strength)) * gravity.Strength,
        };

    /// <summary>Of unit strength towards a centre, by default the origin.</summary>
    public static Gravity Radial(Vector2D centre = default) =>
        new(position => Direction(centre - position), position => (position - centre).Length, centre) { Strength = 1 };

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

    private static Vector2D Direction(Vector2D vector) =>
        vector.Length is var length and > 0 ? 1 / length * vector : default;
}
