using MQTTnet;
using MQTTnet.Protocol;

namespace FleetTwin.Support;

/// <summary>An ordinary MQTT client, which shares no code with the product's own.</summary>
public sealed class StockPublisher : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly MqttClientOptions _options;

    public StockPublisher(int port, Action<MqttClientOptionsBuilder>? configure = null)
    {
        var builder = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).WithTimeout(Eventually.Deadline);
        configure?.Invoke(builder);
        _options = builder.Build();
    }

    public IMqttClient Client => _client;

    public static string TopicOf(string fleet, string pack) => $"fleettwin/v1/{fleet}/{pack}/telemetry";

    public Task<MqttClientConnectResult> ConnectAsync() => _client.ConnectAsync(_options);

    /// <summary>Publishes at QoS 1, connecting first if need be, and returns the acknowledgement.</summary>
    public async Task<MqttClientPublishResult> PublishAsync(string topic, string payload)
    {
        if (!_client.IsConnected)
        {
            await ConnectAsync();
        }

        using var deadline = new CancellationTokenSource(Eventually.Deadline);
        return await _client.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, cancellationToken: deadline.Token);
    }

    /// <summary>Whether the message was acknowledged; false if the connection failed first.</summary>
    public async Task<bool> TryPublishAsync(string topic, string payload)
    {
        try
        {
            return (await PublishAsync(topic, payload)).IsSuccess;
        }
        catch (Exception error) when (error is MQTTnet.Exceptions.MqttCommunicationException or OperationCanceledException or InvalidOperationException or IOException)
        {
            return false;
        }
    }

    public void Dispose() => _client.Dispose();
}
