export default async function Weather() {
  throw new Error('The weather service is down.')
}
