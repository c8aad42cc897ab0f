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
        Direction = acceleration;
    }

    /// <summary>Of unit strength along −y.</summary>
    public static Gravity Downward { get; } = new(_ => (0, -1), position => position.Y) { Strength = 1 };

    internal Func<Vector2D, Vector2D> Acceleration { get; }

    /// <summary>A field that points the same way, and is not zero where only the strength is.</summary>
    internal Func<Vector2D, Vector2D> Direction { get; private init; }

    /// <summary>What turns the acceleration into that at a time, if it changes.</summary>
    internal Func<Vector2D, double, Vector2D>? Variation { get; private init; }

    internal Func<Vector2D, double> Height { get; }

    internal Vector2D? Centre { get; }

    /// <summary>The strength, if it is the same everywhere. The field then points to its centre, or without one along −y.</summary>
    internal double? Strength { get; private init; }

    internal double? DownwardStrength => Centre is null ? Strength : null;

    /// <summary>A field that is so many times as strong, from 0, with the same heights.</summary>
    public static Gravity operator *(double strength, Gravity gravity)
    {
        Require.That(
            strength is >= 0 and < double.PositiveInfinity,
            strength,
            "be finite and not negative",
            nameof(strength)
        );
        if (gravity.Variation is not null)
            throw new ArgumentException("Multiply a gravity before it is made to vary in time.", nameof(gravity));

        return new Gravity(position => strength * gravity.Acceleration(position), gravity.Height, gravity.Centre)
        {
            Strength = strength * gravity.Strength,
            Direction = gravity.Direction,
        };
    }

    /// <summary>Of unit strength towards a centre, by default the origin.</summary>
    public static Gravity Radial(Vector2D centre = default) =>
        new(position => Unit(centre - position), position => (position - centre).Length, centre) { Strength = 1 };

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

    /// <summary>
    /// This field, changing in time. Depths, the vertical and the reference state stay those of this one.
    /// </summary>
    /// <param name="acceleration">
    /// Takes this field's vector at a point and the time, and gives the vector there and then. It is called from several
    /// threads.
    /// </param>
    public Gravity InTime(Func<Vector2D, double, Vector2D> acceleration)
    {
        ArgumentNullException.ThrowIfNull(acceleration);
        return new Gravity(Acceleration, Height, Centre)
        {
            Strength = Strength,
            Direction = Direction,
            Variation = (own, time) => acceleration(Variation?.Invoke(own, time) ?? own, time),
        };
    }

    /// <summary>The vector at a position and a time.</summary>
    internal Vector2D At(Vector2D position, double time) =>
        Variation?.Invoke(Acceleration(position), time) ?? Acceleration(position);

    private static Vector2D Unit(Vector2D vector) =>
        vector.Length is var length and > 0 ? 1 / length * vector : default;
}
