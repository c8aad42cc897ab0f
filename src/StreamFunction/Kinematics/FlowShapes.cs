namespace StreamFunction;

/// <summary>The velocity a · curl χ of the shape functions χ at a point, and its deviatoric strain rate.</summary>
internal readonly struct FlowShapes
{
    /// <summary>The factor a is 1 for null. The curvature is 1/x around an axis, and otherwise 0.</summary>
    public FlowShapes(CellPoint point, Field? factor, double curvature)
    {
        var gradient = point.Gradient;
        var curl = new ShapeVector(gradient.Y, -gradient.X);
        var (stretching, shearing, across) = StrainShapes.OfCurl(point);
        if (curvature != 0)
        {
            var quotient = curvature * point.Value;
            curl = new ShapeVector(curl.X, curl.Y - quotient);
            across = curvature * gradient.Y;
            stretching += across / 2;
            shearing += curvature / 2 * (quotient - gradient.X);
        }

        Velocity = curl;
        StrainRate = new StrainShapes(stretching, shearing, across);
        if (factor is null)
            return;

        var scale = factor.Value(point);
        var (x, y) = factor.Gradient(point);
        Velocity = scale * curl;
        StrainRate = new StrainShapes(
            scale * stretching + curl.Dot((x / 2, -y / 2)),
            scale * shearing + curl.Dot((y / 2, x / 2)),
            scale * across - curl.Dot((x / 3, y / 3))
        );
    }

    public ShapeVector Velocity { get; }

    public StrainShapes StrainRate { get; }
}
