using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FleetTwin.Battery.Nets;

/// <summary>
/// The few vector operations that the dense kernels need, so that each kernel is written once for every vector width.
/// <see cref="Vector{T}"/> alone would do, but the runtime keeps it at 256 bits on processors that have 512.
/// </summary>
internal unsafe interface ILanes<TVector>
    where TVector : unmanaged
{
    static abstract int Count { get; }

    static abstract TVector Load(float* source);

    static abstract void Store(TVector value, float* destination);

    static abstract TVector Broadcast(float value);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract TVector Relu(TVector value);

    static abstract TVector Softsign(TVector value);

    static abstract float Sum(TVector value);
}

/// <summary>AVX-512.</summary>
internal readonly unsafe struct WideLanes : ILanes<Vector512<float>>
{
    public static int Count => Vector512<float>.Count;

    public static Vector512<float> Load(float* source) => Vector512.Load(source);

    public static void Store(Vector512<float> value, float* destination) => value.Store(destination);

    public static Vector512<float> Broadcast(float value) => Vector512.Create(value);

    public static Vector512<float> Add(Vector512<float> left, Vector512<float> right) => left + right;

    public static Vector512<float> MultiplyAdd(Vector512<float> left, Vector512<float> right, Vector512<float> addend) => Vector512.MultiplyAddEstimate(left, right, addend);

    public static Vector512<float> Relu(Vector512<float> value) => Vector512.MaxNative(value, Vector512<float>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Softsign(Vector512<float> value) => value / (Vector512<float>.One + Vector512.Abs(value));

    public static float Sum(Vector512<float> value) => Vector512.Sum(value);
}

/// <summary>AVX2, NEON, or whatever else the processor has.</summary>
internal readonly unsafe struct NativeLanes : ILanes<Vector<float>>
{
    public static int Count => Vector<float>.Count;

    public static Vector<float> Load(float* source) => Vector.Load(source);

    public static void Store(Vector<float> value, float* destination) => value.Store(destination);

    public static Vector<float> Broadcast(float value) => new(value);

    public static Vector<float> Add(Vector<float> left, Vector<float> right) => left + right;

    public static Vector<float> MultiplyAdd(Vector<float> left, Vector<float> right, Vector<float> addend) => Vector.MultiplyAddEstimate(left, right, addend);

    public static Vector<float> Relu(Vector<float> value) => Vector.MaxNative(value, Vector<float>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Softsign(Vector<float> value) => value / (Vector<float>.One + Vector.Abs(value));

    public static float Sum(Vector<float> value) => Vector.Sum(value);
}
