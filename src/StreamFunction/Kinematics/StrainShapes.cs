namespace StreamFunction;

/// <summary>
/// The three independent parts of the shape functions' deviatoric strain rate ε at a point, for which
/// ε:ε = 2 stretching² + 2 shearing² + 3/2 across².
/// </summary>
/// <param name="Stretching">(ε_xx − ε_yy)/2.</param>
/// <param name="Shearing">ε_xy.</param>
/// <param name="Across">The diagonal entry across the plane.</param>
internal readonly record struct StrainShapes(Shape Stretching, Shape Shearing, Shape Across = default)
{
    /// <summary>Those of the velocity curl χ in plane flow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StrainShapes OfCurl(CellPoint point) =>
        new(point.Hessian.XY, point.Hessian.Contract(new Tensor2D(-0.5, 0, 0, 0.5)));

    /// <summary>A : ε.</summary>
    public Shape Contract(Deviator tensor)
    {
        var weights = tensor.Weights;
        var sum = new ShapeVector(Stretching, Shearing).Dot((weights.Stretching, weights.Shearing));
        return weights.Across == 0 ? sum : sum + weights.Across * Across;
    }
}
