namespace StreamFunction;

/// <summary>
/// The velocity a · curl χ of the shape functions χ at a point, and the three independent parts of its deviatoric
/// strain rate ε, for which ε:ε = 2 stretching² + 2 shearing² + 3/2 across².
/// </summary>
internal readonly struct FlowShapes
{
    /// <summary>The factor a is 1 for null. The curvature is 1/x around an axis, and otherwise 0.</summary>
    public FlowShapes(CellPoint point, Field? factor, double curvature)
    {
        var hessian = point.Hessian;
        var gradient = point.Gradient;
        var curl = new ShapeVector(gradient.Y, -gradient.X);
        Stretching = hessian.XY;
        Shearing = hessian.Contract(new Tensor2D(-0.5, 0, 0, 0.5));
        if (curvature != 0)
        {
            var quotient = curvature * point.Value;
            curl = new ShapeVector(curl.X, curl.Y - quotient);
            Across = curvature * gradient.Y;
            Stretching += Across / 2;
            Shearing += curvature / 2 * (quotient - gradient.X);
        }

        Velocity = curl;
        if (factor is null)
            return;
        var scale = factor.Value(point);
        var (x, y) = factor.Gradient(point);
        Velocity = scale * curl;
        Stretching = scale * Stretching + curl.Dot((x / 2, -y / 2));
        Shearing = scale * Shearing + curl.Dot((y / 2, x / 2));
        Across = scale * Across - curl.Dot((x / 3, y / 3));
    }

    public ShapeVector Velocity { get; }

    /// <summary>(ε_xx − ε_yy)/2.</summary>
    public Shape Stretching { get; }

    /// <summary>ε_xy.</summary>
    public Shape Shearing { get; }

    /// <summary>The diagonal entry across the plane.</summary>
    public Shape Across { get; }

    /// <summary>A : ε for a symmetric A without a trace.</summary>
    public Shape Contract(Tensor2D inPlane, double across)
    {
        var sum = new ShapeVector(Stretching, Shearing).Dot((inPlane.XX - inPlane.YY, 2 * inPlane.XY));
        return across == 0 ? sum : sum + 1.5 * across * Across;
    }
}
