namespace StreamFunction;

/// <summary>
/// The anisotropy of a finely layered medium (Mühlhaus and others, 2002). Its stress is 2μ C ε, where the operator C
/// multiplies the shear on the layers by a ratio, and leaves the rest of a strain rate as it is.
/// </summary>
/// <param name="Stretching">The entry xx of the shear t ⊗ n + n ⊗ t on layers with the normal n.</param>
/// <param name="Shearing">Its entry xy. The two make a unit vector.</param>
/// <param name="Ratio">The viscosity for that shear, over μ.</param>
internal readonly record struct Layers(double Stretching, double Shearing, double Ratio)
{
    /// <summary>t ⊗ n + n ⊗ t.</summary>
    public Deviator Shear => new(new Tensor2D(Stretching, Shearing, Shearing, -Stretching), 0);

    /// <summary>The layers that a user's laws give at a point.</summary>
    public static Layers Of(Vector2D director, double ratio, MeshPoint point)
    {
        var length = double.Hypot(director.X, director.Y);
        if (length is not (> 0 and < double.PositiveInfinity))
            throw new ArgumentException(
                $"The director of the layers must be finite and not zero, but it is {director} at {point.Position}."
            );
        if (ratio is not (> 0 and < double.PositiveInfinity))
            throw new ArgumentException(
                Invariant($"The shear ratio of the layers must be positive and finite, but it is {ratio} ")
                    + $"at {point.Position}."
            );

        var (x, y) = director / length;
        return new Layers(-2 * x * y, x * x - y * y, ratio);
    }

    /// <summary>C ε.</summary>
    public Deviator Apply(Deviator strainRate) => strainRate + (Ratio - 1) / 2 * Shear.Contract(strainRate) * Shear;

    /// <summary>These layers after the rotation that takes one shear t ⊗ n + n ⊗ t to another.</summary>
    public Layers Turned(Tensor2D from, Tensor2D to)
    {
        var (first, second) = (new Vector2D(from.XX, from.XY), new Vector2D(to.XX, to.XY));
        var own = new Vector2D(Stretching, Shearing);
        var (stretching, shearing) = first.Dot(second) * own + first.Cross(second) * new Vector2D(-own.Y, own.X);
        return new Layers(stretching, shearing, Ratio);
    }

    /// <summary>The least and the largest of ε:Cε over the same for other layers, for any ε in the plane.</summary>
    public (double Least, double Largest) RelativeTo(Layers other)
    {
        if (this == other)
            return (1, 1);

        // These are the entries of a symmetric matrix with those eigenvalues, in the axes of the other layers.
        var cosine = Stretching * other.Stretching + Shearing * other.Shearing;
        var sine = Stretching * other.Shearing - Shearing * other.Stretching;
        var along = (sine * sine + Ratio * cosine * cosine) / other.Ratio;
        var across = cosine * cosine + Ratio * sine * sine;
        var between = (Ratio - 1) * cosine * sine / Math.Sqrt(other.Ratio);
        var largest = (along + across) / 2 + double.Hypot((along - across) / 2, between);
        return (Ratio / other.Ratio / largest, largest);
    }

    /// <summary>The largest |Cε| for a strain rate that has a unit of energy in other layers.</summary>
    public double LargestStressFor(Layers other) =>
        Math.Sqrt((this with { Ratio = Ratio * Ratio }).RelativeTo(other).Largest);
}
